"""Real QGIS, with the plugin installed from its zip into a clean profile.

QGIS runs in processes of its own, so that Qt and a second copy of the library stay out of the other tests.
"""

import json
import os
import shutil
import socket
import subprocess
import zipfile
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).resolve().parents[1]
# With these QGIS asks nothing of the network.
SETTINGS = r"""
[core]
NewsFeed\httpsfeedqgisorg\disabled=true
[qgis]
checkVersion=false
[app]
plugin_installer\checkOnStart=false
[migration]
settings=true
fileVersion=2
"""


def program(name):
    path = shutil.which(name) or pytest.fail(f"{name} is missing; run build/test")
    # Debian's wrapper around qgis_process passes a flag that the program rejects.
    return shutil.which(f"{path}.bin") or path


class Profile:
    def __init__(self, home):
        self.home, self.folder = home, home / "profiles/default"
        self.plugin = self.folder / "python/plugins/demshep_qgis"
        (self.folder / "QGIS").mkdir(parents=True)
        (self.folder / "QGIS/QGIS3.ini").write_text(SETTINGS)
        self.environment = {
            # QGIS finds its Python's library by the first Python on PATH, which must be the one beside it.
            "PATH": f"{Path(program('qgis')).parent}:{os.defpath}",
            "LANG": "C.UTF-8",
            "HOME": str(home),
            "TMPDIR": str(home),
            "QGIS_CUSTOM_CONFIG_PATH": str(home),
            "QT_QPA_PLATFORM": "offscreen",
        }
        # A QGIS from conda-forge is told where its files are.
        places = {"QGIS_PREFIX_PATH", "GDAL_DATA", "PROJ_DATA"}
        self.environment |= {name: os.environ[name] for name in places if name in os.environ}

    def unpack(self, plugin_zip):
        with zipfile.ZipFile(plugin_zip) as archive:
            archive.extractall(self.plugin.parent)
        assert self.process("plugins", "enable", self.plugin.name).returncode == 0
        return self

    def process(self, *arguments):
        command = [program("qgis_process"), *map(str, arguments)]
        return subprocess.run(command, env=self.environment, capture_output=True, text=True, timeout=180)


class Desktop:
    """The desktop program, under Xvfb. Calling a method here calls the function of that name in inside_qgis.py."""

    def __init__(self, profile):
        self.profile = profile
        xvfb = [program("Xvfb"), "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "1440x960x24"]
        self.screen = subprocess.Popen(xvfb, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
        display = {"DISPLAY": f":{self.screen.stdout.readline().strip()}", "QT_QPA_PLATFORM": "xcb"}
        ours, theirs = socket.socketpair()
        script = CHECKOUT / "qgis_plugin/tests/inside_qgis.py"
        with theirs, open(profile.home / "output.txt", "w") as output:
            self.process = subprocess.Popen(
                [program("qgis"), "--nologo", "--noversioncheck", "--profiles-path", profile.home, "--code", script],
                env={**profile.environment, **display, "DEMSHEP_TEST_CHANNEL": str(theirs.fileno())},
                pass_fds=[theirs.fileno()],
                stdout=output,
                stderr=output,
            )
        ours.settimeout(180)
        self.channel = ours.makefile("rw")
        ours.close()

    def __getattr__(self, function):
        def call(*arguments, **keywords):
            print(json.dumps([function, arguments, keywords], default=str), file=self.channel, flush=True)
            line = self.channel.readline()
            assert line, "QGIS crashed:\n" + (self.profile.home / "output.txt").read_text()
            result, failure = json.loads(line)
            assert not failure, failure
            return result

        return call

    def close(self):
        self.process.kill()
        self.process.wait()
        self.screen.terminate()
        self.screen.communicate()
        self.channel.close()


@pytest.fixture(scope="session")
def library():
    return Path(os.environ.get("DEMSHEP_LIBRARY", CHECKOUT / "out/lib/libdemshep.so")).resolve()


@pytest.fixture(scope="session")
def plugin_zip(library, tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(CHECKOUT / "build")
        from packager import qgis_zip, targets
    return qgis_zip.build(CHECKOUT, {targets.this_machine(): library}, "", tmp_path_factory.mktemp("zip"))


@pytest.fixture
def profile(plugin_zip, tmp_path):
    return Profile(tmp_path / "home").unpack(plugin_zip)


@pytest.fixture(scope="session")
def qgis(plugin_zip, tmp_path_factory):
    desktop = Desktop(Profile(tmp_path_factory.mktemp("José's home")))
    try:
        desktop.install(plugin_zip)
        yield desktop
    finally:
        desktop.close()
