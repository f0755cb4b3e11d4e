# One image for every service: Lonja, Prosody, and the example of an outside player.
FROM python:3.11-slim-bookworm

RUN apt-get update \
    && apt-get install --yes --no-install-recommends prosody \
    && rm -rf /var/lib/apt/lists/*

COPY . /opt/lonja
RUN pip install --no-cache-dir --constraint /opt/lonja/constraints.txt /opt/lonja aioxmpp

# A new volume takes the owner of the folder that it is mounted on.
RUN useradd --create-home lonja \
    && install -d -o lonja /data/prosody /data/public /data/results /data/logins/hydro /data/logins/mill
USER lonja
WORKDIR /home/lonja

CMD ["lonja", "--help"]
