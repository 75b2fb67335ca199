from django.db import migrations, models


class Migration(migrations.Migration):
    operations = [migrations.CreateModel("Flight", [
        ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False,
                                   verbose_name="ID")),
        ("departed", models.DateTimeField()),
        ("delay", models.IntegerField(null=True)),
        ("origin", models.CharField(max_length=3)),
    ], options={"db_table": "flights"})]
