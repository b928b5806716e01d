"""Makes and checks the packages of a release. Run it through build/package."""
