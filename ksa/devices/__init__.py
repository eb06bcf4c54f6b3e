"""This package runs chains on a device. Every device gives the same winner for the same chains."""

from ksa.devices.choice import DEVICES, open_device, with_fallback

__all__ = ["DEVICES", "open_device", "with_fallback"]
