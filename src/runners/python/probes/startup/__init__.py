"""Lets mypy tell this sitecustomize from the toolchain's."""
