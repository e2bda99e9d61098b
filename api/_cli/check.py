"""`axial check`."""

from argparse import Namespace

from ..support._errors import InputError
from .exit_codes import FAILED, OK
from .help import Help
from .options import Commands, add_allowed_option, add_command, add_problem_options, problem_files
from .rules import rule_keywords
from .showing import progress_bar, show

_SAME_PROBLEM = "A proof holds only for the same costs and options as when it was made."
_HELP = Help(
    "Verify a certificate in exact arithmetic, with no solver.",
    "Give the options that define the problem, as when solving. The exit code is 1 if the "
    "certificate does not prove its claim. To check an archive from baseline or compare, give "
    "only the archive.",
    examples=(
        "axial solve bs-8-1 --certificate best.cert",
        "axial check bs-8-1 best.cert",
    ),
)


def add_check(commands: Commands) -> None:
    parser = add_command(commands, "check", run, _HELP)
    add_problem_options(parser)
    add_allowed_option(parser)
    parser.add_argument(
        "certificate",
        nargs="?",
        metavar="CERTIFICATE",
        help="Give the certificate's file, plain or gzipped. Leave it out when you check an "
        "archive.",
    )
    parser.add_argument(
        "--vipr", metavar="FILE", help="Also write the problem and its proof in VIPR 1.0."
    )


def run(given: Namespace) -> int:
    from .._check import check, write_vipr
    from ..instances._formats.json import public_fields
    from ..verify.checker import CertificateError
    from .outputs import check_outputs
    from .reading import allowed_of, instance_of

    if given.certificate is None:
        return _check_archive(given)
    check_outputs([*problem_files(given), given.certificate], [given.vipr])
    instance = instance_of(given)
    allowed = allowed_of(given, instance)
    rules = rule_keywords(given)
    try:
        if given.vipr:
            proof = write_vipr(given.vipr, instance, given.certificate, allowed=allowed, **rules)
        else:
            proof = check(instance, given.certificate, allowed=allowed, **rules)
    except CertificateError as error:
        show(given, {"accepted": False, "error": str(error)}, [f"rejected: {error}", _SAME_PROBLEM])
        return FAILED
    show(given, {"accepted": True, **public_fields(proof)}, [str(proof)])
    return OK


def _check_archive(given: Namespace) -> int:
    from ..support._files import naming
    from ..verify._archive.standalone import check_archive

    if not given.problem.lower().endswith(".zip"):
        raise InputError("give an INSTANCE and its CERTIFICATE, or an archive of proofs as .zip")
    options = {name: value for name, value in vars(given).items() if value}
    for name in options.keys() - {"problem", "json", "run"}:
        flag = "--with" if name == "more_files" else f"--{name.replace('_', '-')}"
        raise InputError(
            f"{flag} cannot be used with an archive, because the archive defines its own problems"
        )
    with naming(given.problem), progress_bar("checking") as progress:
        try:
            verdict = check_archive(given.problem, progress)
        except ValueError as error:
            raise InputError(str(error)) from None
    show(given, {"accepted": not verdict.faults, **verdict._asdict()}, verdict.lines())
    return FAILED if verdict.faults else OK
