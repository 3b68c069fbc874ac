"""The exact packer for required requests on fixed routes. Importing its kernel imports numba."""
