FROM python:3.11-slim-bookworm

# Pango and a font are for PDFs.
RUN apt-get update \
    && apt-get install -y --no-install-recommends \
        libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 fonts-dejavu-core \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --system --create-home fiscal \
    && install -d -o fiscal -g fiscal -m 700 /data

COPY requirements.txt /tmp/source/
RUN pip install --no-cache-dir -r /tmp/source/requirements.txt
COPY . /tmp/source/
RUN pip install --no-cache-dir --no-deps /tmp/source && rm -rf /tmp/source

USER fiscal
WORKDIR /home/fiscal
ENV FISCAL_DATA_DIR=/data FISCAL_BIND=0.0.0.0:8000 PYTHONUNBUFFERED=1
VOLUME /data
EXPOSE 8000
ENTRYPOINT ["fiscal"]
CMD ["web"]
