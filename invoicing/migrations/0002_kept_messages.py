from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("invoicing", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="authoritynotification",
            name="kept_messages",
            field=models.JSONField(editable=False, null=True),
        ),
        migrations.AddField(
            model_name="chainfault",
            name="kept_messages",
            field=models.JSONField(editable=False, null=True),
        ),
        migrations.AddField(
            model_name="chainhealth",
            name="kept_messages",
            field=models.JSONField(editable=False, null=True),
        ),
        migrations.AddField(
            model_name="fiscalrecord",
            name="kept_messages",
            field=models.JSONField(editable=False, null=True),
        ),
        migrations.AddField(
            model_name="invoice",
            name="kept_messages",
            field=models.JSONField(editable=False, null=True),
        ),
        migrations.AddField(
            model_name="journalentry",
            name="kept_messages",
            field=models.JSONField(editable=False, null=True),
        ),
        migrations.AddField(
            model_name="journalreport",
            name="kept_messages",
            field=models.JSONField(editable=False, null=True),
        ),
    ]
