import sqlalchemy as sa
from alembic import context
from models import Base, include_object

with sa.create_engine("postgresql://").connect() as connection:
    context.configure(connection=connection, target_metadata=Base.metadata,
                      include_object=include_object)
    with context.begin_transaction():
        context.run_migrations()
