"""Ways of looking at a 3D scene. Each maps the unit cube of its axes to (across, up, nearness)."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from viz.errors import ExportError, choose
from viz.style.meta import FigureMeta
from viz.typeset.items import Array, Spec
from viz.typeset.presets import checked
from viz.typeset.reading.source import get

VIEWS = ("textbook", "camera", "webgl")


@dataclass(frozen=True)
class View:
    """What the user asked for. The angle, in degrees, and the scale are those of the textbook view's depth axis."""

    name: str = "textbook"
    depth_angle: float | None = None
    depth_scale: float | None = None

    def __post_init__(self) -> None:
        choose(self.name, VIEWS, "view")
        if self.depth_angle is not None:
            checked(self.depth_angle, "The depth angle", 10, 170)
        if self.depth_scale is not None:
            checked(self.depth_scale, "The depth scale", 0.1, 3)

    def direction(self, meta: FigureMeta) -> tuple[float, float]:
        """The depth axis's angle and scale: the user's, or else those that the figure chose."""
        return self.depth_angle or meta.get("depth_angle", 40.0), self.depth_scale or meta.get("depth_scale", 0.7)


class Oblique:
    """Each plane of constant y keeps its true shape."""

    def __init__(self, box: Array, angle: float, scale: float) -> None:
        across, up = scale * np.cos(np.radians(angle)), scale * np.sin(np.radians(angle))
        self.angle, self.scale, self.runs_left = angle, scale, angle > 90
        self.matrix = box[:, None] / box.max() * np.array([[1, 0, 0], [across, up, -1], [0, 1, 0]])

    def __call__(self, points: Any) -> Array:
        return np.asarray(points) @ self.matrix


class Camera:
    """As plotly.js looks at a scene: the box is centred on the origin, and a perspective view spans 45°."""

    def __init__(self, box: Array, camera: Spec) -> None:
        eye, centre, up = (
            np.array([get(camera, f"{name}.{axis}", value) for axis, value in zip("xyz", usual, strict=True)], float)
            for name, usual in (("eye", (1.25, 1.25, 1.25)), ("center", (0, 0, 0)), ("up", (0, 0, 1)))
        )
        self.distance = float(np.linalg.norm(eye - centre))
        if not 0 < self.distance < np.inf:
            raise ExportError("The camera's eye is at its centre. Move the eye away.")
        toward = (eye - centre) / self.distance
        right = np.cross(up, toward)
        right = right / np.linalg.norm(right) if np.linalg.norm(right) > 1e-9 else np.array([0.0, 1.0, 0.0])
        self.box, self.centre, self.basis = box, centre, np.array([right, np.cross(toward, right), toward]).T
        self.is_perspective = get(camera, "projection.type", "perspective") == "perspective"
        corners = np.indices((2, 2, 2)).reshape(3, -1).T
        if self.is_perspective and self._seen(corners)[:, 2].max() > 0.95 * self.distance:
            raise ExportError("The camera is inside the scene, so the axes cannot be drawn. Zoom out.")

    def _seen(self, points: Any) -> Array:
        return ((np.asarray(points) - 0.5) * self.box - self.centre) @ self.basis

    def __call__(self, points: Any) -> Array:
        seen = self._seen(points)
        return seen / (1 - seen[..., 2:] / self.distance if self.is_perspective else 1) / self.box.max()

    def faces_viewer(self, axis: int, end: int) -> bool:
        """Whether the outside of a wall of the box is seen. Of two walls seen edge on, the upper counts as seen."""
        eye = self.centre + self.basis[:, 2] * (self.distance if self.is_perspective else 1e6)
        outward = end - 0.5
        wall = outward * self.box[axis] if self.is_perspective else 0
        return bool((eye[axis] - wall + 1e-6) * outward > 0)
