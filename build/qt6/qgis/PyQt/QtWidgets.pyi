# Qt 6 moved QAction to QtGui. QGIS offers it in both places.
from PyQt6.QtGui import QAction as QAction
from PyQt6.QtWidgets import *  # noqa: F403
