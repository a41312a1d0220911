import pytest

from boundqed.execution import local


@pytest.fixture
def computed(monkeypatch):
    """The tasks that this process runs."""
    tasks, run_task = [], local.run_task
    monkeypatch.setattr(local, "run_task", lambda task: tasks.append(task) or run_task(task))
    return tasks
