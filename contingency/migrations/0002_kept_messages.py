from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("contingency", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="contingencyperiod",
            name="kept_messages",
            field=models.JSONField(editable=False, null=True),
        ),
        migrations.AddField(
            model_name="lote",
            name="kept_messages",
            field=models.JSONField(editable=False, null=True),
        ),
    ]
