from types import SimpleNamespace

from islands.bench.progress import Forecast


def forecast_of(limits):
    clock = SimpleNamespace(now=0)
    return Forecast(limits, lambda: clock.now), clock


def test_time_limits_give_a_forecast_as_soon_as_runs_start():
    forecast, clock = forecast_of([10] * 6)
    assert forecast.seconds_left() is None
    forecast.waiting(2)
    clock.now = 4
    assert forecast.seconds_left() == 26


def test_runs_that_end_early_shorten_the_forecast():
    forecast, _ = forecast_of([10, 10, 20])
    forecast.waiting(1)
    forecast.finished(0, 5)
    assert forecast.seconds_left() == 15


def test_runs_with_no_limit_are_forecast_from_those_that_succeeded():
    forecast, _ = forecast_of([None] * 4)
    forecast.waiting(1)
    forecast.finished(0, None)
    assert forecast.seconds_left() is None
    forecast.finished(1, 7)
    assert forecast.seconds_left() == 14
