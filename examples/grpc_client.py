"""Sends a CSV of prices to volcast over gRPC, and prints the next day's VaR.

Needs grpcio, protobuf and protoc 3.15 or later. On Debian:

    apt-get install python3-grpcio python3-protobuf protobuf-compiler libprotobuf-dev

    volcast simulate --days 300 > prices.csv
    python3 examples/grpc_client.py localhost:50051 DEMO prices.csv

Set VOLCAST_KEY if the server needs a key.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import grpc

PROTO = Path(__file__).resolve().parent.parent / "proto"
PIECE_BYTES = 1 << 20
SERVICE = "/volcast.v1.VolcastService"


def main(address, symbol, path):
    # An application would generate its modules once, when it is built.
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["protoc", f"-I{PROTO}", f"--python_out={folder}", *PROTO.rglob("*.proto")], check=True)
        sys.path.insert(0, folder)
        from volcast.v1 import forecasts_pb2, prices_pb2

    def upload(file):
        yield prices_pb2.AddPricesRequest(symbol=symbol, calendar="XNYS")
        while piece := file.read(PIECE_BYTES):
            yield prices_pb2.AddPricesRequest(file=piece)

    key = os.environ.get("VOLCAST_KEY")
    metadata = [("authorization", f"Bearer {key}")] if key else []
    with grpc.insecure_channel(address, [("grpc.enable_http_proxy", 0)]) as channel, open(path, "rb") as file:
        add_prices = channel.stream_unary(
            f"{SERVICE}/AddPrices",
            prices_pb2.AddPricesRequest.SerializeToString,
            prices_pb2.AddPricesResponse.FromString,
        )
        get_var = channel.unary_unary(
            f"{SERVICE}/GetVar",
            forecasts_pb2.GetVarRequest.SerializeToString,
            forecasts_pb2.GetVarResponse.FromString,
        )
        try:
            receipt = add_prices(upload(file), metadata=metadata)
            request = forecasts_pb2.GetVarRequest(symbol=symbol, confidence=[0.99], wait=60)
            reply = get_var(request, metadata=metadata)
        except grpc.RpcError as error:
            sys.exit(f"{error.code().name}: {error.details()}")

    print(f"{receipt.accepted} prices accepted")
    if reply.HasField("job"):
        sys.exit(f"The forecast is not ready: job {reply.job.id} is {reply.job.state}. Ask again.")
    for warning in [*receipt.warnings, *reply.warnings]:
        print(f"warning: {warning.detail}", file=sys.stderr)
    print(f"99% VaR for {reply.for_date}: {reply.results[0].var!r} (ES {reply.results[0].es!r})")


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    main(*sys.argv[1:])
