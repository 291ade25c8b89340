FROM node:24-slim AS build
WORKDIR /app
COPY package.json package-lock.json ./
# Native code comes prebuilt inside the packages, so no install script is needed.
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY . .
RUN npm run build
RUN npm prune --omit=dev --ignore-scripts --no-audit --no-fund
RUN find dist node_modules -type f \( -name '*.map' -o -name '*.d.ts' -o -name '*.d.mts' -o -name '*.d.cts' \) -delete

FROM node:24-slim
WORKDIR /app
COPY --from=build /app/package.json /app/LICENSE ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/proto proto
COPY --from=build /app/dist dist
RUN ln -s /app/dist/cli/main.js /usr/local/bin/volcast && install -d -o node -g node /data
# On this address volcast starts only with VOLCAST_API_KEYS, or with VOLCAST_ALLOW_NO_KEYS=true.
ENV NODE_ENV=production VOLCAST_HOST=0.0.0.0 VOLCAST_DATA_DIR=/data
# The user `node`, by number so that Kubernetes can tell that it is not root.
USER 1000:1000
VOLUME /data
EXPOSE 8080 50051
HEALTHCHECK --interval=15s --start-period=20s CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.VOLCAST_HTTP_PORT || 8080}/readyz`).then((reply) => process.exit(reply.ok ? 0 : 1))"]
ENTRYPOINT ["volcast"]
CMD ["serve"]
