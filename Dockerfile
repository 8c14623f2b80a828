# Any image with Node 20.19 or later and npm.
ARG BASE=node:22-bookworm-slim
# Any image with the server at /nats-server.
ARG NATS=nats:2.15-scratch

FROM ${NATS} AS nats

FROM ${BASE} AS build
WORKDIR /build
COPY package.json package-lock.json .npmrc ./
# For a private registry, pass --secret id=npmrc,src=… and, if it has its own authority, --secret id=ca,src=…
RUN --mount=type=secret,id=npmrc,target=/root/.npmrc --mount=type=secret,id=ca,target=/run/secrets/ca \
    if [ -s /run/secrets/ca ]; then export NODE_EXTRA_CA_CERTS=/run/secrets/ca; fi \
 && npm ci --ignore-scripts --no-audit --loglevel=error \
 && npm cache clean --force
COPY . .
RUN npm run build \
 && mkdir /app \
 && tar -xzf "$(npm pack --ignore-scripts --silent)" -C /app --strip-components=1 \
 && npm prune --omit=dev --omit=optional --ignore-scripts --offline --loglevel=error \
 && mv node_modules /app/

FROM ${BASE}
COPY --from=nats /nats-server /usr/local/bin/
COPY --from=build /app /app
RUN ln -s /app/bin/corollary.js /usr/local/bin/corollary && install -d -m 1777 /data
# Only `serve` writes, and only to /data, so the root file system can be read-only.
ENV NODE_ENV=production COROLLARY_HOST=0.0.0.0 COROLLARY_PORT=3030 COROLLARY_DATA=/data
USER 10001:10001
WORKDIR /data
EXPOSE 3030
ENTRYPOINT ["corollary"]
CMD ["serve"]
