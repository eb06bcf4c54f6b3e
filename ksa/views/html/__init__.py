"""These modules draw the views in HTML, for the report and for the page."""
