# PostgreSQL from the host's Debian packages. It stands in for the official image where
# none can be pulled, and takes the same variables, command and volume.
FROM scratch
ARG BIN
COPY root /
COPY passwd /etc/
COPY entrypoint.sh /
COPY --chown=999:999 empty /var/lib/postgresql/data
COPY --chown=999:999 empty /var/run/postgresql
COPY --chown=999:999 empty /tmp
ENV PATH=$BIN:/bin PGDATA=/var/lib/postgresql/data/cluster
USER 999:999
VOLUME /var/lib/postgresql/data
STOPSIGNAL SIGINT
ENTRYPOINT ["sh", "/entrypoint.sh"]
CMD ["postgres"]
