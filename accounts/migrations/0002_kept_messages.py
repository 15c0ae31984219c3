from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="alert",
            name="kept_messages",
            field=models.JSONField(editable=False, null=True),
        ),
    ]
