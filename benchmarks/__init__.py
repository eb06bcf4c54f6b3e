"""The measurements behind `make bench`. docs/measurements.md explains each one."""
