# conda env create -f environment.yml && conda activate twlib && jupyter lab notebooks
name: twlib
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - numpy>=2.0
  - scipy>=1.15
  - pandas>=2.2
  - matplotlib>=3.9
  - ipywidgets>=8.1
  - jupyterlab>=4.2
  - scikit-fem>=10
  - jinja2>=3.1
  - openpyxl>=3.1
  - tomli-w>=1.0
  - tqdm>=4.66
  - pip
  - pip:
      - --editable .
