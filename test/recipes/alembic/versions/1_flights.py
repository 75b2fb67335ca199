import sqlalchemy as sa
from alembic import op

revision, down_revision = "1", None


def upgrade():
    op.create_table("flights", sa.Column("id", sa.BigInteger, primary_key=True),
                    sa.Column("departed", sa.DateTime(timezone=True), nullable=False),
                    sa.Column("delay", sa.Integer),
                    sa.Column("origin", sa.String(3), nullable=False))
