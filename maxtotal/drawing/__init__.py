"""Pictures of maps and of gadgets.

A `scene` is an instance with its labeling and gadgets. `overview`, `turning` and `diagram` draw it on a `sheet`, which
knows no file format, and `formats` writes the sheet as SVG, PDF, PNG or TikZ. `gadgets` draws single gadgets in the
same way. The `viewer` is apart from these: it packs a scene into the web page in `page`.
"""
