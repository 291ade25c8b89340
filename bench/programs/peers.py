"""Times the job that a JSON file describes in arch, statsmodels or pandas. With no file, lists what is installed.

Each job prepares its input and returns two functions: the work to be timed, and one that reads its result.
"""
import importlib
import json
import math
import platform
import sys
import time
import warnings


def versions():
    found = {"Python": platform.python_version()}
    for name in ("numpy", "scipy", "pandas", "statsmodels", "arch"):
        try:
            found[name] = importlib.import_module(name).__version__
        except ImportError:
            pass
    if "arch" in found:
        from arch.univariate.volatility import rec

        compiled = rec.__name__.endswith(".recursions")
        found["arch"] += " (compiled)" if compiled else " (NOT COMPILED: the ratios flatter volcast)"
    return found


def fit_garch(returns, start=None):
    """With volcast's first variance, so that both maximise the same function."""
    from arch import arch_model

    model = arch_model(returns, dist="t", rescale=False)
    return model.fit(disp="off", starting_values=start, backcast=returns.var())


def read_arch(fit):
    return {"logLikelihood": fit.loglikelihood, "converged": bool(fit.convergence_flag == 0)}


def read_statsmodels(fit):
    return {"logLikelihood": fit.llf, "converged": bool(fit.mle_retvals["converged"])}


def garch(series):
    importlib.import_module("arch")
    return lambda: fit_garch(series), read_arch


def family(series, model, errors):
    import numpy as np
    from arch import univariate as arch

    recursions = {
        "gjr-garch": lambda: arch.GARCH(o=1),
        "egarch": lambda: arch.EGARCH(o=1),
        "aparch": lambda: arch.APARCH(o=1),
        "figarch": arch.FIGARCH,
    }
    distribution = {"t": arch.StudentsT, "skew-t": arch.SkewStudent, "ged": arch.GeneralizedError}[errors]

    def fit():
        mean = arch.ConstantMean(series, volatility=recursions[model](), distribution=distribution(), rescale=False)
        return mean.fit(disp="off", backcast=np.var(series))

    return fit, read_arch


def log_har(series):
    import numpy as np
    from arch.univariate import GARCH, HARX, StudentsT

    days = range(22, len(series))
    terms = np.array([[1] + [series[day - lags:day].mean() for lags in (1, 5, 22)] for day in days])
    backcast = np.linalg.lstsq(terms, series[22:], rcond=None)[1][0] / len(days)

    def fit():
        model = HARX(series, lags=[1, 5, 22], volatility=GARCH(), distribution=StudentsT(seed=5), rescale=False)
        return model.fit(disp="off", backcast=backcast)

    return fit, read_arch


def paths(series):
    import numpy as np

    fit = log_har(series)[0]()

    def read(forecast):
        capped = np.minimum(np.exp(forecast.simulations.values[0]), 2 * np.exp(series.max()))
        return {"variance": capped.sum(axis=1).mean()}

    return lambda: fit.forecast(horizon=22, method="simulation", simulations=10000, reindex=False), read


def refits(series, window):
    """Only the fits are timed. volcast's time includes its forecasts and its report."""
    from arch.univariate import StudentsT

    first = fit_garch(series[:window])

    def refit():
        fits = [first]
        for day in range(1, len(series) - window):
            fits.append(fit_garch(series[day:day + window], fits[-1].params.values))
        return fits[1:]

    def value_at_risk(fit):
        mu, omega, alpha, beta, nu = fit.params
        variance = omega + alpha * fit.resid[-1] ** 2 + beta * fit.conditional_volatility[-1] ** 2
        return -(mu + math.sqrt(variance) * StudentsT().ppf(0.01, [nu])) / 100

    return refit, lambda fits: {"valuesAtRisk": [value_at_risk(fit) for fit in fits]}


def arma(series):
    from statsmodels.tsa.arima.model import ARIMA

    return lambda: ARIMA(series, order=(2, 0, 1), trend="c").fit(cov_type="none"), read_statsmodels


def markov(series):
    from statsmodels.tsa.regime_switching.markov_regression import MarkovRegression

    def fit():
        return MarkovRegression(series, k_regimes=2, switching_variance=True).fit(cov_type="none")

    return fit, read_statsmodels


def csv(path):
    """Daily realized variance, bipower variation and tripower quarticity of five-minute returns."""
    import numpy as np
    import pandas as pd

    moment = 2 ** (2 / 3) * math.gamma(7 / 6) / math.sqrt(math.pi)

    def measure():
        table = pd.read_csv(path)
        prices = pd.Series(table.price.values, pd.to_datetime(table.time, utc=True).values)
        grid = prices.resample("5min", closed="right", label="right").last().ffill()
        size = np.log(grid).diff().abs()[1:]
        day = (size.index - pd.Timedelta(minutes=5)).floor("D")
        pairs = size * size.groupby(day).shift(1)
        triples = pairs * size.groupby(day).shift(2)
        days = pd.DataFrame({"steps": 1, "rv": size**2, "bv": pairs, "tq": triples ** (4 / 3)}).groupby(day).sum()
        return days.assign(bv=days.bv * math.pi / 2, tq=days.tq * days.steps**2 / (days.steps - 2) / moment**3)

    return measure, lambda days: {"rv": days.rv.tolist()}


def allocate(scenarios, values):
    """The 99% VaR of positions under scenarios of log returns, with components from the eleven nearest to it."""
    import numpy as np

    profits = np.expm1(scenarios) * values
    total = profits.sum(axis=1)
    var = -np.quantile(total, 0.01)
    parts = -profits[np.argpartition(np.abs(total + var), 11)[:11]].mean(axis=0)
    return {"varAmount": var, "components": parts * var / parts.sum()}


def cold_book(series, values):
    """A GARCH-t for each member, and filtered historical simulation."""
    import numpy as np

    def scenarios(returns):
        fit = fit_garch(returns)
        variance = fit.forecast(horizon=1, reindex=False).variance.values[0, 0]
        return (fit.params["mu"] + math.sqrt(variance) * fit.std_resid) / 100

    def work():
        return allocate(np.column_stack([scenarios(returns) for returns in series]), np.array(values))

    return work, lambda risk: {"varAmount": risk["varAmount"]}


def what_if(series, values):
    import numpy as np

    scenarios, held = np.ascontiguousarray(series.T / 100), np.array(values)
    return lambda: allocate(scenarios, held), lambda risk: {"varAmount": risk["varAmount"]}


def melt(path):
    """A wide table of closes as a long one."""
    import pandas as pd

    def read():
        return pd.read_csv(path, parse_dates=["date"]).melt("date", var_name="symbol", value_name="close")

    return read, lambda rows: {"closes": rows.close[rows.symbol == rows.symbol.iloc[-1]].tolist()}


JOBS = dict(
    garch=garch, family=family, logHar=log_har, paths=paths, refits=refits, arma=arma, markov=markov, csv=csv, melt=melt,
    coldBook=cold_book, whatIf=what_if,
)


def time_job(request):
    import numpy as np

    given = {name: np.array(value) if name == "series" else value for name, value in request["input"].items()}
    work, read = JOBS[request["job"]](**given)
    now = time.process_time if request["clock"] == "cpu" else time.perf_counter
    repeats = {"most": 0, "forMs": 0, **request["repeats"]}
    runs = []
    while len(runs) <= repeats["least"] or (len(runs) <= repeats["most"] and sum(runs[1:]) < repeats["forMs"]):
        started = now()
        result = work()
        runs.append(1000 * (now() - started))
    return {"firstMs": runs[0], "warmMs": min(runs[1:]), **read(result)}


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    if len(sys.argv) == 1:
        print(json.dumps(versions()))
    else:
        with open(sys.argv[1]) as file:
            print(json.dumps(time_job(json.load(file))))
