"""The failure surface: in 3D, in plan, in section, and under wetting."""
