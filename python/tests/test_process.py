"""How the package lives in its host: threads, signals, forks and imports."""

import gc
import signal
import threading
import weakref

import demshep
import numpy as np
import pytest

# Each would run for minutes, in little memory.
ENDLESS = {
    "array": "demshep.resample(z, size=(19997, 9973), degree=5)",
    "points": "demshep.Surface(z).grid(np.linspace(0, 299, 15000), np.linspace(0, 299, 15000), dtype='f4')",
    "file": "demshep.resample_file('dem.tif', 'out.tif', size=(99991, 99989), dst_crs=4326, co=['COMPRESS=LZW'])",
}


@pytest.mark.parametrize("job", ENDLESS)
def test_ctrl_c_ends_a_job_and_leaves_nothing(run_python, write_dem, tmp_path, job):
    write_dem(np.ones((300, 300), np.float32))
    output = run_python(f"""
        import os, signal, threading, numpy as np, demshep
        from osgeo import gdal
        signal.signal(signal.SIGINT, signal.default_int_handler)
        z = np.random.default_rng(1).random((300, 300), np.float32)
        for delay in (0.05, 0.11, 0.17, 0.23):
            try:
                threading.Timer(delay, os.kill, (os.getpid(), signal.SIGINT)).start()
                {ENDLESS[job]}
            except KeyboardInterrupt:
                print("stopped")
        print(demshep.resample([[7]], factor=1))
    """)
    assert output == "stopped\n" * 4 + "[[7.]]\n"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["dem.tif", "script.py"]


def test_any_signal_handlers_exception_comes_through(rough):
    def ring(*_):
        raise TimeoutError

    previous = signal.signal(signal.SIGVTALRM, ring)
    try:
        with pytest.raises(TimeoutError):
            signal.setitimer(signal.ITIMER_VIRTUAL, 0.05)
            demshep.resample(rough, size=(19997, 9973), degree=5)
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)


def test_other_threads_run_during_a_call():
    """With no callback off the main thread, the result can be seen half made only if the GIL is free."""
    from demshep import _native
    from demshep._plan import Plan

    z, out = np.ones((500, 500), np.float32), np.zeros((4999, 4999), np.float32)
    plan = Plan(demshep.Grid(500, 500), z.dtype, {"size": out.shape, "threads": 1}, [(0, 0, z)])
    worker = threading.Thread(target=_native.call, args=("plan_fill", plan._handle, _native.structs.array(out), None))
    worker.start()
    half_made = False
    while worker.is_alive():
        half_made |= out[0, 0] != 0 and out[-1, -1] == 0
    assert half_made


def test_arrays_are_released_without_waiting_for_the_collector():
    def use():
        z = np.ones((9, 9))
        demshep.Surface(z)(1, 1)
        return weakref.ref(z), weakref.ref(demshep.resample(z, factor=2, progress=print))

    gc.disable()
    try:
        assert [array() for array in use()] == [None, None]
    finally:
        gc.enable()


def test_callbacks_run_on_the_calling_thread_and_may_call_demshep(rough, write_dem, tmp_path):
    seen = set()

    def progress(_):
        seen.add((threading.get_ident(), float(demshep.Surface([[5]])(0, 0))))

    options = {"factor": 9, "progress": progress}
    worker = threading.Thread(target=demshep.resample_file, args=(write_dem(rough), tmp_path / "a.tif"), kwargs=options)
    worker.start()
    worker.join()
    assert seen == {(worker.ident, 5)}


def test_forked_workers_are_fine_until_first_use_and_then_are_told_the_remedy(run_python):
    output = run_python("""
        import multiprocessing, warnings, demshep
        warnings.simplefilter("ignore", DeprecationWarning)

        def work(z):
            return demshep.resample([[z]], factor=1).item()

        def attempt(method):
            with multiprocessing.get_context(method).Pool(1) as pool:
                try:
                    print(pool.apply(work, [3]))
                except demshep.ForkedError as error:
                    print("spawn" in str(error))

        if __name__ == "__main__":
            attempt("fork")
            work(1)
            attempt("fork")
            attempt("spawn")
    """)
    assert output.split() == ["3.0", "True", "3.0"]


def test_arrays_need_no_gdal_and_files_say_how_to_get_it(run_python):
    output = run_python("""
        import sys
        sys.modules["osgeo"] = sys.modules["rasterio"] = None
        import demshep
        wkt = 'LOCAL_CS["site",UNIT["metre",1]]'
        print(demshep.resample([[1, 1]], factor=2, transform=(0, 1, 0, 0, 0, -1), crs=wkt)[0].shape)
        try:
            demshep.resample_file("a.tif", "b.tif", factor=2)
        except demshep.LibraryError as error:
            print(error)
    """)
    assert output.startswith("(2, 4)\n") and "demshep[files]" in output


def test_arrays_reproject_through_rasterio_where_osgeo_is_missing(run_python, plane, tmp_path):
    place = {"transform": (440000, 30, 0, 4120000, 0, -30), "crs": "EPSG:25830", "dst_crs": 25829, "resolution": 20}
    np.save(tmp_path / "z.npy", plane())
    run_python(f"""
        import sys
        sys.modules["osgeo"] = None
        import demshep, numpy as np
        np.save("out.npy", demshep.resample(np.load("z.npy"), **{place})[0])
    """)
    np.testing.assert_allclose(np.load(tmp_path / "out.npy"), demshep.resample(plane(), **place)[0], atol=0.01)


def test_a_missing_library_is_met_at_first_use(run_python):
    script = """
        import demshep
        try:
            demshep.Surface([[1]])
        except demshep.LibraryError as error:
            print(error)
    """
    output = run_python(script, DEMSHEP_LIBRARY="/no/such/library.so")
    assert "/no/such/library.so" in output and "DEMSHEP_LIBRARY" in output
