name: Install tsrepro
description: Makes .venv with the locked dependencies, and gets the datasets' files.

inputs:
  python-version:
    description: The version of Python
    default: "3.11"
  data:
    description: Whether to get the datasets' files
    default: "true"

runs:
  using: composite
  steps:
    - uses: actions/setup-python@v7
      with:
        python-version: ${{ inputs.python-version }}
        cache: pip
        cache-dependency-path: requirements.lock
    # PyPI's build of PyTorch for Linux brings several gigabytes of CUDA. The lock's version admits the CPU build too.
    - name: Install
      shell: bash
      run: |
        make .venv/python
        .venv/bin/pip install --no-deps --index-url https://download.pytorch.org/whl/cpu "$(grep '^torch==' requirements.lock)"
        make install
    - if: inputs.data == 'true'
      uses: actions/cache@v6
      with:
        path: build/data
        key: data-${{ hashFiles('data/registry.tsv') }}
        restore-keys: data-
    # From here on nothing is downloaded, and a test that lacks its data fails instead of skipping.
    - if: inputs.data == 'true'
      name: Fetch the data
      shell: bash
      run: |
        TSREPRO_CACHE_DIR="$PWD/build/data" .venv/bin/tsrepro fetch
        {
          echo "TSREPRO_DATA_DIR=$PWD/build/data"
          echo "TSREPRO_OFFLINE=1"
          echo "TSREPRO_REQUIRE_DATA=1"
        } >> "$GITHUB_ENV"
