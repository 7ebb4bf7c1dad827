import warnings

from maxtotal.cli.reporting import plain_warnings


def test_users_see_warnings_about_their_input_but_not_a_librarys_deprecations(capsys):
    class Renamed(UserWarning, DeprecationWarning):
        pass

    with plain_warnings():
        warnings.warn("a function has a new name", Renamed, stacklevel=1)
        warnings.warn("two labels overlap", stacklevel=1)
    assert capsys.readouterr().err == "warning: two labels overlap\n"
