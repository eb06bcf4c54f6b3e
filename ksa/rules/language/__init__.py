"""A rule's text -> its parts."""
