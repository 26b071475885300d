# From the repository's root: docker build -f bootstrap/Dockerfile -t remit .
ARG GO_IMAGE=golang:1.26
ARG BASE_IMAGE=scratch

FROM ${GO_IMAGE} AS build
ENV CGO_ENABLED=0 GOTOOLCHAIN=auto
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY api api
COPY bootstrap bootstrap
COPY cmd cmd
COPY internal internal
COPY model model
RUN mkdir -p /out/empty \
 && cp /etc/ssl/certs/ca-certificates.crt /out/ \
 && go build -ldflags='-s -w' -o /out/remit ./cmd/remit

# This stage takes nothing but /out, so the cluster tests build it from a binary of the host.
FROM ${BASE_IMAGE}
COPY --from=build /out/ca-certificates.crt /etc/ssl/certs/
COPY --from=build --chown=65532:65532 /out/empty /data
COPY --from=build --chown=65532:65532 /out/empty /tmp
COPY --from=build /out/remit /usr/local/bin/
# A number, so that Kubernetes can verify runAsNonRoot.
USER 65532:65532
ENV REMIT_DATA_DIR=/data REMIT_LISTEN=:8080
VOLUME /data
EXPOSE 8080
HEALTHCHECK --interval=5s --timeout=15s --start-period=60s CMD ["remit", "health"]
ENTRYPOINT ["remit"]
CMD ["serve"]
