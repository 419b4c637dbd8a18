"""How the page is served: its routes, its addresses, and what travels in a request and its answer."""
