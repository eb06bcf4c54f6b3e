"""Each type of rule can judge a choice, show its use, and become linear."""
