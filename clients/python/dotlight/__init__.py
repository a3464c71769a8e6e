"""Finds Dotlight lights, streams pictures to them, and steers them."""

from .discovery import Found, discover
from .light import Light, find
from .stream import Stream

__all__ = ["Found", "Light", "Stream", "discover", "find"]
