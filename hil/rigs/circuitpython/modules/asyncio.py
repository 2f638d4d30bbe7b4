"""Tasks in simulated time. A task yields the millisecond at which it wants to go on."""

from js import milliseconds, spend

# A switch between tasks, which the real library makes in Python.
_SWITCH_US = 300
_tasks = []


class CancelledError(BaseException):
    pass


class Task:
    def __init__(self, coroutine):
        self._coroutine, self._wake_ms = coroutine, 0
        self._is_done = self._is_awaited = False
        self._result = self._error = self._to_throw = None

    def done(self):
        return self._is_done

    def cancel(self):
        self._to_throw, self._wake_ms = CancelledError(), 0
        return not self._is_done

    def _step(self):
        error, self._to_throw = self._to_throw, None
        try:
            self._wake_ms = (self._coroutine.throw(error) if error else self._coroutine.send(None)) or 0
            _tasks.append(self)
        except StopIteration as stop:
            self._is_done, self._result = True, stop.value
        except CancelledError as cancelled:
            self._is_done, self._error = True, cancelled
        except Exception as failure:
            self._is_done, self._error = True, failure
            if not self._is_awaited:
                raise

    def __iter__(self):
        self._is_awaited = True
        while not self._is_done:
            yield _Until(self.done)
        if self._error:
            raise self._error
        return self._result

    __await__ = __iter__


class _Until:
    """Yielded in place of a time, by a task that waits for something."""

    def __init__(self, is_so):
        self.is_so = is_so


def sleep_ms(ms):
    yield milliseconds() + int(ms)


def sleep(seconds):
    return sleep_ms(seconds * 1000)


def create_task(coroutine):
    _tasks.append(Task(coroutine))
    return _tasks[-1]


def gather(*awaited, return_exceptions=False):
    tasks, results = [each if isinstance(each, Task) else create_task(each) for each in awaited], []
    for task in tasks:
        results.append((yield from task))
    return results


class Event:
    def __init__(self):
        self._is_set = False

    def is_set(self):
        return self._is_set

    def set(self):
        self._is_set = True

    def clear(self):
        self._is_set = False

    def wait(self):
        yield _Until(self.is_set)


def run(coroutine):
    main = create_task(coroutine)
    while not main.done():
        now = milliseconds()
        for index, task in enumerate(_tasks):
            wake = task._wake_ms
            if wake.is_so() if isinstance(wake, _Until) else wake <= now:
                spend(_SWITCH_US)
                _tasks.pop(index)._step()
                break
        else:
            times = [task._wake_ms for task in _tasks if not isinstance(task._wake_ms, _Until)]
            spend(1000 * (min(times) - now if times else 1000) - 500)
    return main._result
