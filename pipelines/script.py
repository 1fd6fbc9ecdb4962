"""The range of a ball thrown through air, by time stepping."""

import json
import math
from pathlib import Path

GRAVITY = 9.81  # m/s²
STEP = 1e-3  # s


def throw(speed: float, angle: float, drag: float, wind: float) -> dict[str, float]:
    """Follow the ball from the ground until it lands, with quadratic drag."""
    x = y = time = 0.0
    vx = speed * math.cos(math.radians(angle))
    vy = speed * math.sin(math.radians(angle))
    while True:
        slowing = drag * math.hypot(vx - wind, vy)
        ax, ay = -slowing * (vx - wind), -slowing * vy - GRAVITY
        dx, dy = (vx + ax * STEP / 2) * STEP, (vy + ay * STEP / 2) * STEP
        if y + dy < 0:
            share = y / -dy  # of the last step, above the ground
            return {"distance": x + share * dx, "flight": time + share * STEP}
        x, y, time = x + dx, y + dy, time + STEP
        vx, vy = vx + ax * STEP, vy + ay * STEP


if __name__ == "__main__":
    inputs = json.loads(Path("inputs.json").read_text(encoding="utf-8"))
    print(json.dumps(throw(**inputs)))
