"""Installs the folder ``algorithms`` under the name ``integrability``."""

from setuptools import find_packages, setup

METHODS = find_packages(include=["algorithms", "algorithms.*"])

setup(
    packages=[
        *find_packages(include=["cas_core", "cas_core.*"]),
        *(name.replace("algorithms", "integrability", 1) for name in METHODS),
    ],
    package_dir={"integrability": "algorithms", "cas_core": "cas_core"},
    package_data={"": ["py.typed", "*.toml", "*.css"]},
)
