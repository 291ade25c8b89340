version: v2
clean: true
plugins:
  - local: [node, node_modules/ts-proto/protoc-gen-ts_proto]
    out: src/api/grpc/generated
    strategy: all
    opt:
      - importSuffix=.js
      - outputServices=generic-definitions
      - outputJsonMethods=false
      - useExactTypes=false
      - exportCommonSymbols=false
      - comments=false
      - env=node
