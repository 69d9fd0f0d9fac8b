# From the root of a clone: conda env create -f environment.yml
name: sgtools
channels:
  - conda-forge
dependencies:
  - python=3.11
  - make
  - pip
  - pip:
      - --constraint constraints.txt
      - beautifulsoup4>=4.12
      - charset-normalizer>=3.3
      - ipykernel>=6.29,<7
      - jinja2>=3.1
      - joblib>=1.4
      - jupyter-book==1.0.4.post1
      - matplotlib>=3.9
      - nbval>=0.11
      - numpy>=2.0
      - openpyxl>=3.1
      - papermill>=2.6
      - pyproj>=3.6
      - pyyaml>=6.0
      - scipy>=1.15
      - sgp4>=2.23
      - shapely>=2.0
      - sphinx-book-theme==1.1.4
      - sphinx-mathjax-offline>=0.0.2
      - threadpoolctl>=3.5
      - tqdm>=4.66
      - --editable .[test,dask,gis]
