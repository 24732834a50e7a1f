"""The grammar of `.asm` files, installed as `asmdsl.grammar`."""
