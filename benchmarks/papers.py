"""Reproduces the tables of the four papers. Each printed figure stands in brackets after ours."""

from reporting import run_parts
from reproductions import benhamou, cufaro_petroni_sabino, lai_yao, yu_wang

PARTS = {
    "benhamou": benhamou.report,
    "yu-wang": yu_wang.report,
    "cufaro-petroni-sabino": cufaro_petroni_sabino.report,
    "lai-yao": lai_yao.report,
}

if __name__ == "__main__":
    run_parts(__doc__, PARTS)
