# The stock OpenFGA server, for where the official image cannot be pulled.
FROM scratch
COPY openfga /
COPY --chown=65532:65532 empty /tmp
USER 65532:65532
ENTRYPOINT ["/openfga"]
