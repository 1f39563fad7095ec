"""Every route of the instrument and of its practice rig, with example arguments."""

EXAMPLES = {
    "run_id": 1, "bomb_id": 1, "queue_id": 1, "suffix": "csv", "key": "units", "step": "mains",
    "filename": "main.js", "token": "none", "class_id": 1,
}  # fmt: skip


def routes(app, root=""):
    adapter = app.url_map.bind("localhost")
    for rule in app.url_map.iter_rules():
        values = {name: EXAMPLES[name] for name in rule.arguments} | dict(rule.defaults or {})
        for method in rule.methods - {"HEAD", "OPTIONS"}:
            yield rule.endpoint, method, root + adapter.build(rule.endpoint, values, method=method)


def every_route(lab):
    found = [*routes(lab.app), *routes(lab.app.wsgi_app.mounts["/practice"], "/practice")]
    assert len(found) > 100
    return found


def ask(client, method, path, **options):
    with client.open(path, method=method, **options) as response:
        response.get_data()
        return response
