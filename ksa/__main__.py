from ksa.cli import main

main()
