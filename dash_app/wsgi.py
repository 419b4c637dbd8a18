"""The WSGI object, for any server: gunicorn --workers 4 --threads 8 dash_app.wsgi:server

UNSATVIZ_URL_PREFIX puts the page under a path, such as /soil/.
"""

import os

from dash_app.app import create_app

server = create_app(url_prefix=os.environ.get("UNSATVIZ_URL_PREFIX")).server
