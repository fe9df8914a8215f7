import codecs
import io
import subprocess
import sys

import gmpy2
import pytest

import holosym as hs
from holosym.cli import main

TEXT = "a(0) = 1\na(n) = n·a(n − 1) + (-1)^n\n"


def command(capsys, *arguments):
    try:
        status = main(arguments)
    except SystemExit as stop:
        status = stop.code
    return status, *capsys.readouterr()


@pytest.mark.parametrize(
    ("arguments", "output"),
    [
        ([TEXT, "10"], "1334961"),
        ([TEXT, "10^1", "--modulus", "10^3"], "961"),
        ([TEXT, "--dps", "3", "10", "--method", "naive"], "1.33e+6"),
        (["a(n) = x*a(n-1), a(0) = y", "2", "x=sqrt(2)/2", "--dps=5", "y=0.8"], "0.40000"),
        (["a(n) = x*a(n-1), a(0) = 1", "2"], "x**2"),
        (["-a(n)+2*a(n-1)=0,a(-3)=1", "-1"], "4"),
        (["a(n) = n*a(n-1), a(0) = 1", "5000"], gmpy2.digits(gmpy2.fac(5000))),
        (["a(n) = b(n-1), b(n) = a(n-1) + b(n-1), a(0) = 0, b(0) = 1", "10"], "55\n89"),
    ],
    ids=range(8),
)
def test_the_result_goes_to_standard_output(capsys, arguments, output):
    assert command(capsys, *arguments) == (0, output + "\n", "")


def test_explain(capsys):
    status, output, _ = command(capsys, TEXT, "10^9", "--modulus", "2^61-1", "--explain")
    assert status == 0 and "multipoint" in output and "1,000,000,000" in output


@pytest.mark.parametrize(
    "data",
    [
        TEXT.encode(),
        TEXT.encode("utf-8-sig"),
        TEXT.replace("\n", "\r\n").encode("utf-16"),
        codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"),
        TEXT.encode("utf-16-le"),
        TEXT.replace("\n", "\r").encode("utf-32"),
        ("Dérangements\n" + TEXT.replace("−", "–")).encode("cp1252"),
    ],
    ids=range(7),
)
def test_files_and_standard_input_in_any_usual_encoding(capsys, monkeypatch, tmp_path, data):
    (tmp_path / "d.txt").write_bytes(data)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
    assert (
        command(capsys, str(tmp_path / "d.txt"), "10")
        == command(capsys, "-", "10")
        == (0, "1334961\n", "")
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["a(n) = a(n-1", "3"], "expected ')'"),
        (["a(n) = a(n-1)", "3"], "a(0)"),
        ([TEXT, "2.5"], "whole number"),
        ([TEXT, "3", "x"], "x=VALUE"),
        ([TEXT, "3", "x=1"], "no parameters"),
        ([TEXT, "3", "--method", "quick"], "Choose from"),
        ([TEXT], "required"),
        (["missing.txt", "3"], "neither a file nor a recurrence"),
        ([".", "3"], "cannot read"),
        (["binary.txt", "3"], "line 2 is neither Unicode nor Windows-1252"),
        (["1, 2, 4, 8", "9"], "--guess"),
    ],
)
def test_an_error_is_one_message(capsys, monkeypatch, tmp_path, arguments, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "binary.txt").write_bytes(b"a(0) = 1\n\x81")
    status, output, error = command(capsys, *arguments)
    assert status != 0 and output == "" and error.count("holosym:") == 1 and message in error


def test_python_dash_m():
    done = subprocess.run(
        [sys.executable, "-m", "holosym", "-", "10"], input=TEXT.encode(), capture_output=True
    )
    assert (done.returncode, done.stdout.strip()) == (0, b"1334961")


def test_an_empty_file_is_named_as_the_cause(tmp_path, capsys):
    (tmp_path / "empty.txt").write_bytes(b"\r\n")
    assert main([str(tmp_path / "empty.txt"), "5"]) == 1
    assert "the text is empty" in capsys.readouterr().err


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_a_plan_is_spelt_in_the_encoding_of_the_pipe(monkeypatch, encoding):
    pipe = io.TextIOWrapper(io.BytesIO(), encoding=encoding)
    monkeypatch.setattr(sys, "stdout", pipe)
    arguments = ["a(n) = (x+n)*a(n-1), a(0) = 1", "10^4", "x=pi", "--dps=9000", "--explain"]
    assert main([*arguments, "--method=rectangular"]) == 0
    assert b"sqrt" in pipe.buffer.getvalue() and b"?" not in pipe.buffer.getvalue()


def test_guess_from_a_b_file(capsys, tmp_path):
    (tmp_path / "b.txt").write_text("".join(f"{i} {3**i}\n" for i in range(1, 12)))
    status, output, error = command(capsys, "--guess", str(tmp_path / "b.txt"), "20")
    assert (status, output) == (0, f"{3**20}\n") and "guessed from 11 terms" in error


def test_it_prints_a_recurrence_that_it_reads_back(capsys):
    assert (
        main(["a(n+1) = a(n) + 2*b(n), b(n+1) = a(n) + b(n), a(0) = 1, b(0) = 0", "--recurrence"])
        == 0
    )
    printed = capsys.readouterr().out
    assert printed.splitlines() == ["a(n) = a(n - 2) + 2*a(n - 1)", "a(0) = 1", "a(1) = 1"]
    assert main([printed, "5"]) == 0
    assert capsys.readouterr().out == "41\n"


def test_the_formula_of_an_entry_is_named(capsys):
    entry = (
        "%S A999999 1,3,9,27,81,243\n%F A999999 a(n) = 2^n.\n%F A999999 a(n) = 3^n.\n%O A999999 0"
    )
    status, output, error = command(capsys, entry, "10")
    assert (status, output) == (0, "59049\n") and "formula 'a(n) = 3^n.'" in error


@pytest.mark.parametrize(
    ("arguments", "lines"),
    [
        ([TEXT, "0..4"], ["0 1", "1 0", "2 1", "3 2", "4 9"]),
        ([TEXT, "9..10^1", "--modulus", "1000"], ["9 496", "10 961"]),
        (["a(n) = 2*a(n-1), a(0) = 1", "-1..0"], ["-1 1/2", "0 1"]),
        (["a(n) = b(n-1), b(n) = -a(n-1), a(0) = 0, b(0) = 1", "1..2"], ["1 1 0", "2 0 -1"]),
    ],
    ids=range(4),
)
def test_a_range_comes_as_a_b_file(capsys, arguments, lines):
    assert command(capsys, *arguments) == (0, "\n".join([*lines, ""]), "")


@pytest.mark.parametrize(
    ("arguments", "cure"),
    [
        ([TEXT, "10^12"], "digits with --dps, or for a residue with --modulus, or raise"),
        ([TEXT, "10^6", "--memory", "1kB"], "raise the limit with --memory"),
        ([TEXT, "10^6", "--seconds", "1e-6"], "raise the limit with --seconds"),
        ([TEXT, "9", "--method", "power"], "--method power needs"),
        ([TEXT, "9", "--dps", "0"], "--dps must be"),
        ([TEXT, "9", "--dps", "5", "--modulus", "7"], "either --modulus, or --dps and --prec"),
        (["a(n) = x*a(n-1), a(0) = 1", "9", "--dps", "5"], "give x=..., or leave out --dps and"),
        ([TEXT, "9..3"], "lower index first"),
        ([TEXT, "9", "--memory", "lots"], "such as 500MB"),
    ],
    ids=range(9),
)
def test_cures_are_flags(capsys, arguments, cure):
    status, _, error = command(capsys, *arguments)
    assert status and cure in error and "holosym." not in error


def test_limits_are_for_one_command(capsys):
    assert command(capsys, TEXT, "10", "--memory", "2GiB", "--seconds", "9")[:2] == (0, "1334961\n")
    assert hs.set_limits().seconds == 86_400
