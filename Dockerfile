FROM --platform=$BUILDPLATFORM golang:1.27.3 AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG TARGETARCH
ARG VERSION=dev
RUN GOARCH=$TARGETARCH make build VERSION=$VERSION && mkdir -p /own/data /own/tmp

FROM scratch
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=build /src/bin/miftah /usr/local/bin/
COPY --from=build --chown=65532:65532 /own/ /
ENV PATH=/usr/local/bin
USER 65532:65532

# Every command finds pb_data here, with no --dir.
WORKDIR /data
VOLUME /data

EXPOSE 8090
# A release's migrations run before the server listens, and take minutes for millions of accounts.
HEALTHCHECK --interval=15s --timeout=5s --start-period=5m CMD ["miftah", "healthcheck"]
ENTRYPOINT ["miftah"]
CMD ["serve", "--http", "0.0.0.0:8090"]
