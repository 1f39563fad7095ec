"""The guard, the controller and the web server as processes, and the links between them."""
