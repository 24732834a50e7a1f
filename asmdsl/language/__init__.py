"""The `.asm` language: reading, checking, formatting and writing specs."""
