"""Records -> tables and figures. Nothing here measures anything."""
