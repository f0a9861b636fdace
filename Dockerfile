FROM python:3.13-slim

COPY . /source
RUN pip install --no-cache-dir --constraint /source/constraints.txt '/source[production]' \
    && useradd --create-home hub \
    && install -d -o hub -m 700 /data

USER hub
WORKDIR /home/hub
ENV HUB_DATA_DIR=/data PYTHONUNBUFFERED=1
EXPOSE 8000
CMD ["masterdata", "serve", "--host", "0.0.0.0"]
