"""This package turns records into tables and figures. Nothing here measures anything."""
