"""Looking up poses in a kernel."""

from __future__ import annotations

from asmdsl.jit import Array, helper


@helper
def serving(pose_masks: Array, directions: int) -> int:
    """As `Model.serving`, from its `pose_masks`."""
    poses, start = pose_masks[directions & 63], 0
    while directions > 63:
        directions, start = directions >> 6, start + 64
        poses |= pose_masks[start + (directions & 63)]
    return int(poses)
