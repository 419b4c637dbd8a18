"""The 3D work: views, meshes, cutting, and the order of painting."""
