"""These are the functions that users call.

Each checks its arguments before it does the work. Those that search also check the answer.
"""
