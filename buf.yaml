version: v2
modules:
  - path: proto
lint:
  use:
    - STANDARD
  # RPCs reply with the same resources as the REST routes (a Job, a Series, a Fit), so they share messages.
  except:
    - RPC_REQUEST_RESPONSE_UNIQUE
    - RPC_RESPONSE_STANDARD_NAME
    - RPC_REQUEST_STANDARD_NAME
breaking:
  use:
    - FILE
