"""One long product, and many points, on a Dask cluster. Needs the "dask" extra."""

from distributed import Client, LocalCluster
from sympy import Rational, legendre, pi, symbols

import holosym as hs

n, x = symbols("n x")

if __name__ == "__main__":
    # For other machines, connect with Client(address of the scheduler). Give each worker one
    # thread: the arithmetic holds Python's global lock.
    cluster = LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    )
    with cluster, Client(cluster) as client:
        far = hs.evaluate(legendre(n, x), 500_000, x=pi / 4, dps=50, workers=client)
        points = [{"x": Rational(i, 10)} for i in range(10)]
        values = hs.evaluate_many(legendre(n, x), 10_000, points, dps=20, workers=client)

    for point, value in zip(points, values, strict=True):
        print(f"P_10000({point['x']}) = {value}")
    assert far == hs.evaluate(legendre(n, x), 500_000, x=pi / 4, dps=50)
    print(f"P_500000(pi/4) = {far}, the same as on one core")
