"""Search over full station loads, with a memory of the sets seen: beam and exact best-first."""
