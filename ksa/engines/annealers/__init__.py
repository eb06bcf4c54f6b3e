"""The methods of `ksa run`, and their schedules."""
