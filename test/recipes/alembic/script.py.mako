revision, down_revision = "${up_revision}", "${down_revision}"


def upgrade():
    ${upgrades or "pass"}
