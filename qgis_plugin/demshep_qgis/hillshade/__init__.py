"""A map layer that shows a DEM as a smooth hillshade, computed for each view.

``layer`` is what the project holds, ``renderer`` draws one view, ``dialog`` edits the settings, and ``action`` is the
menu entry that makes a layer.
"""
