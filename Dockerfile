FROM golang:1.26 AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
RUN CGO_ENABLED=0 go build -trimpath -ldflags=-s -o /image/scops ./cmd/scops \
 && mkdir /image/data && chown 65532:65532 /image/data \
 && mkdir -m 1777 /image/tmp \
 && install -D -m 644 /etc/ssl/certs/ca-certificates.crt /image/etc/ssl/certs/ca-certificates.crt

FROM scratch
COPY --from=build /image/ /
USER 65532:65532
ENV SCOPS_DB=/data/db SCOPS_LISTEN=0.0.0.0:7878
VOLUME /data
EXPOSE 7878
HEALTHCHECK --interval=10s --timeout=5s --start-period=5m \
  CMD ["/scops", "health", "--endpoint", "http://127.0.0.1:7878/sparql"]
ENTRYPOINT ["/scops"]
CMD ["serve"]
