"""This package puts what ksa has read or found into the user's terms, for any front to render."""
