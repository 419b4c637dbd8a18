# From the top of the repository: mkdocs build -f docs/site/mkdocs.yml
# The navigation follows docs/index.md; see pages.py.
site_name: unsatviz
site_description: Draws the shear strength of unsaturated soil
docs_dir: ..
site_dir: ../../build/site
strict: true
exclude_docs: |
  /site/*
  !/site/site.css
validation:
  absolute_links: warn
  anchors: warn
  unrecognized_links: warn
theme:
  name: material
  font: false # Material's fonts come from the network.
  palette:
    primary: white
    accent: blue
  icon:
    logo: material/cube-outline
  features:
    - content.code.copy
    - navigation.footer
    - navigation.sections
    - search.highlight
    - toc.follow
extra:
  generator: false
extra_css:
  - site/site.css
markdown_extensions:
  - sane_lists
  - tables
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 3
      # GitHub's anchors, so that one link serves there and here.
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}
plugins:
  - search:
      separator: '[\s\-,:!=\[\]()"`/.]+'
  - offline
  - mkdocstrings:
      handlers:
        python:
          paths: [../..]
          options:
            docstring_style: null
            extensions: [docstrings.py]
            heading_level: 2
            line_length: 80
            merge_init_into_class: true
            separate_signature: true
            show_bases: false
            show_if_no_docstring: true
            show_labels: false
            show_root_heading: true
            show_source: false
            show_symbol_type_heading: true
hooks:
  - gallery.py
  - reference.py
  - pages.py
  - search.py
