"""This package restates bins, groups and knapsacks as the one problem that the kernels take."""
