"""Execute notebooks through papermill, each in a kernel of this Python."""

import logging
import os
import signal
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

import papermill
from joblib import cpu_count
from jupyter_client import AsyncKernelManager
from jupyter_client.kernelspec import KernelSpec
from nbclient.exceptions import DeadKernelError
from nbformat import NotebookNode

from sgtools.publish.progress import progress_bar
from sgtools.publish.show import FOLDER_VARIABLE

Item = TypeVar("Item")
Result = TypeVar("Result")

# papermill warns on every notebook that the optional formatter is absent.
logging.getLogger("papermill").setLevel(logging.ERROR)
logging.getLogger("papermill.translators").setLevel(logging.ERROR)


class RunFailed(RuntimeError):
    """A notebook or the site did not finish. The message is one line for a notebook."""


@dataclass
class Kernels:
    """Starts kernels from any thread, and can stop them all when the work is abandoned."""

    _running: set[AsyncKernelManager] = field(default_factory=set)
    _stopped: threading.Event = field(default_factory=threading.Event)

    def execute(
        self,
        name: str,
        notebook: NotebookNode,
        values: Mapping[str, Any],
        folder: Path | None = None,
        on_cell: Callable[[], object] = lambda: None,
    ) -> NotebookNode:
        """Run ``notebook`` with ``values``. Its figures and tables go to ``folder``, if any."""
        # One BLAS thread makes results the same however many notebooks run at once.
        environment = {FOLDER_VARIABLE: str(folder or ""), "OPENBLAS_NUM_THREADS": "1"}
        command = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
        command += ["--HistoryManager.enabled=False", "--log-level=ERROR"]
        spec = KernelSpec(argv=command, env=environment, language="python")
        managers: list[AsyncKernelManager] = []
        running, stopped = self._running, self._stopped

        class OwnPython(AsyncKernelManager):
            """Ignores installed kernel specs, which may point at another environment."""

            @property
            def kernel_spec(self) -> KernelSpec:
                if self not in managers:
                    managers.append(self)
                    running.add(self)
                return spec

        def before_cell(**_: object) -> None:
            if stopped.is_set():
                raise RunFailed(f"{name}: stopped")

        try:
            with tempfile.TemporaryDirectory() as scratch:
                executed = papermill.execute_notebook(
                    notebook,
                    None,
                    parameters=dict(values),
                    progress_bar=False,
                    start_timeout=180,
                    kernel_manager_class=OwnPython,
                    resources={"metadata": {"path": scratch}},
                    on_cell_start=before_cell,
                    on_cell_executed=lambda **_: on_cell(),
                )
        except papermill.PapermillExecutionError as error:
            cause = {"ValueError": "", "CheckFailed": "check failed: "}.get(
                error.ename, f"{error.ename} in cell {error.exec_count}: "
            )
            raise RunFailed(f"{name}: {cause}{' '.join(error.evalue.split())}") from None
        except DeadKernelError:
            raise RunFailed(f"{name}: the kernel died, perhaps for lack of memory") from None
        finally:
            running.difference_update(managers)
        return _without_history(executed)

    def each(
        self, work: Callable[[Item], Result], items: Sequence[Item], jobs: int | None = None
    ) -> Iterator[tuple[Item, Result]]:
        """Yield ``(item, work(item))`` as threads finish. An error or interrupt stops the rest."""
        with ThreadPoolExecutor(jobs or cpu_count()) as pool:
            futures = {pool.submit(work, item): item for item in items}
            try:
                for future in as_completed(futures):
                    yield futures.pop(future), future.result()
            except BaseException:
                self._stopped.set()
                pool.shutdown(wait=False, cancel_futures=True)
                for manager in list(self._running):
                    if pid := getattr(manager.provisioner, "pid", None):
                        with suppress(OSError):
                            os.kill(pid, signal.SIGTERM)
                raise


def execute_all(
    jobs: Mapping[str, tuple[NotebookNode, Mapping[str, Any]]], folder: Path | None = None
) -> tuple[dict[str, NotebookNode], dict[str, float]]:
    """Run named ``(notebook, values)`` pairs on all cores. Returns the notebooks and seconds."""
    cells = sum(
        bool(values) + sum(cell.cell_type == "code" for cell in notebook.cells)
        for notebook, values in jobs.values()
    )
    kernels = Kernels()
    with progress_bar(cells, "Executing", "cell") as bar:

        def timed(name: str) -> tuple[NotebookNode, float]:
            start = time.perf_counter()
            executed = kernels.execute(name, *jobs[name], folder, bar.update)
            return executed, time.perf_counter() - start

        done = dict(kernels.each(timed, list(jobs)))
    return {name: done[name][0] for name in jobs}, {name: done[name][1] for name in jobs}


def _without_history(notebook: NotebookNode) -> NotebookNode:
    """Drop the timestamps, paths and versions that execution records."""
    notebook.metadata = NotebookNode(
        kernelspec=NotebookNode(display_name="Python 3", language="python", name="python3"),
        language_info=NotebookNode(name="python", pygments_lexer="ipython3"),
    )
    for number, cell in enumerate(notebook.cells):
        tags = cell.metadata.get("tags")
        cell.metadata = NotebookNode({"tags": tags} if tags else {})
        cell.id = f"cell-{number}"
    return notebook
